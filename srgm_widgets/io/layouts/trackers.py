"""The layouts of bug trackers' exports, as CSV and from their APIs.

A table gets the first layout whose required headings it has.
Beside the roles of `data.bugs`, a layout may name a "state flag", a "status category", a "resolution" and "labels".
A role that is left out here, or whose column is empty, is guessed.
"""

from dataclasses import replace

from .known import KnownLayout

_REDMINE_TRACKER = "Tracker|Трекер|トラッカー|跟踪"
_REDMINE_CREATED = "Created|created_on|Angelegt|Créé|Creato|Создано|作成日|创建于"
_REDMINE = KnownLayout(
    "Redmine",
    required=(_REDMINE_TRACKER, "Subject|Thema|Sujet|Oggetto|Тема|題名|主题", _REDMINE_CREATED),
    roles={
        "id": "#|id",
        "title": "Subject|Oggetto|題名|主题",
        "created": _REDMINE_CREATED,
        "resolved": "Closed|closed_on|Geschlossen am|Fermé|Chiuso|Закрыта|終了日|结束日期",
        "type": _REDMINE_TRACKER,
    },
    page_sizes=(25, 100, 500),
    # In Redmine a "Resolved" bug still awaits a check, so it is open.
    open_statuses="Resolved|Gelöst|Résolu|Risolto|Решена|解決|已解决|新規|進行中|フィードバック|新建|进行中|反馈",
    keeps_dates=True,
)
TRACKERS = (
    KnownLayout(
        "Jira",
        required=("Issue key|Work item key|key", "Issue Type|Work Type|issuetype", "Created"),
        roles={
            "id": "Issue key|Work item key|key",
            "title": "Summary",
            "created": "Created",
            "resolved": "Resolved|resolutiondate",
            "status": "Status",
            "status category": "Status Category",
            "resolution": "Resolution",
            "type": "Issue Type|Work Type|issuetype",
            "severity": "Custom field (Severity)|Severity|Priority",
            "component": "Component/s|Components",
            "version": "Affects Version/s|Affects versions|versions",
        },
        page_sizes=(50, 100, 1000, 5000, 10_000),
    ),
    KnownLayout(
        "Azure DevOps",
        required=("Work Item Type|System.WorkItemType", "Created Date|System.CreatedDate"),
        roles={
            "id": "ID",
            "title": "Title|System.Title",
            "created": "Created Date|System.CreatedDate",
            "resolved": "Closed Date|Microsoft.VSTS.Common.ClosedDate",
            "status": "State|System.State",
            "resolution": "Reason|System.Reason",
            "type": "Work Item Type|System.WorkItemType",
            "severity": "Severity|Microsoft.VSTS.Common.Severity",
            "component": "Area Path|System.AreaPath",
            "version": "Found In|Microsoft.VSTS.Build.FoundIn",
        },
        page_sizes=(200, 1000, 20_000),
        open_statuses="New|Proposed|Approved|Committed|Active|Resolved|To Do|Doing",
        closed_statuses="Closed|Done|Removed",
        dates_close=True,
    ),
    KnownLayout(
        "GitLab",
        required=("Issue ID|iid", "Created At (UTC)|created_at"),
        roles={
            "id": "Issue ID|iid",
            "created": "Created At (UTC)|created_at",
            "resolved": "Closed At (UTC)|closed_at",
            "status": "State",
            "labels": "Labels",
        },
        page_sizes=(20, 30, 100),
        mixes_scales=True,
    ),
    KnownLayout(
        "Linear",
        required=("Completed|completedAt", "Canceled|canceledAt", "Created|createdAt"),
        roles={
            "id": "identifier|ID",
            "created": "Created|createdAt",
            "resolved": "Completed|completedAt",
            "canceled": "Canceled|canceledAt",
            "status": "Status|state",
            "status category": "State Type",
            "severity": "priorityLabel|Priority",
            "labels": "Labels",
        },
        page_sizes=(50, 250),
        dates_close=True,
    ),
    KnownLayout(
        "Bugzilla",
        required=("bug_id|Bug ID|id", "opendate|creation_time|creation_ts|Opened", "Product"),
        roles={
            "id": "bug_id|Bug ID|id",
            "title": "short_desc|short_short_desc|Summary",
            "created": "opendate|creation_time|creation_ts|Opened",
            "resolved": "cf_last_resolved|Last Resolved",
            "status": "bug_status|Status",
            "severity": "bug_severity|Severity",
        },
        page_sizes=(500, 10_000),
        open_statuses="ON_DEV|POST|MODIFIED|ON_QA|RELEASE_PENDING",
        keeps_dates=True,
        mixes_scales=True,
    ),
    _REDMINE,
    # Redmine's Spanish and Portuguese headings are everyday words, so the "#" column is required too.
    replace(
        _REDMINE,
        required=("#", "Tipo", "Asunto|Título", "Creado|Criado em"),
        open_statuses="Resuelta|Resolvida|Resolvido",
    ),
    KnownLayout(
        "YouTrack",
        required=("Issue Id|idReadable", "Summary", "Created"),
        roles={
            "id": "Issue Id|idReadable",
            "created": "Created",
            "resolved": "Resolved",
            "status": "State",
            "component": "Subsystem",
            "version": "Affected versions",
        },
        page_sizes=(42, 500),
        open_statuses="To be discussed",
        closed_statuses="Incomplete",
        dates_close=True,
    ),
    KnownLayout(
        "Sentry",
        required=("firstSeen", "lastSeen"),
        roles={"id": "shortId|id", "created": "firstSeen", "severity": "level", "type": "issueCategory"},
        page_sizes=(25, 100),
    ),
    KnownLayout(
        "GitHub",
        required=("createdAt", "number|labels|html_url"),
        roles={"id": "number", "created": "createdAt", "resolved": "closedAt", "resolution": "stateReason"},
        # `gh issue list` stops silently at its --limit, which people set to a round number.
        page_sizes=(30, 100, 200, 300, 500, 1000, 2000, 3000, 5000, 10_000),
    ),
)

OTHER_PAGE_SIZES = (500, 1000, 10_000)
"""The page sizes for an export from an unknown tracker, or with too few columns to identify the tracker."""
OTHER_REPLY_SIZES = (20, 30, 50, 100, 200, 1000)
"""The page sizes for a JSON reply from an unknown tracker."""
