"""The kernel's side of a dashboard tab in JupyterLab: its requests, its file and its drafts."""
