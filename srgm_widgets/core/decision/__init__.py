"""The verdict on shipping: a checklist of criteria on failures and on open bugs."""
