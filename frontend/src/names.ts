export const OPEN_DASHBOARD = "srgm:open-dashboard";
export const RESTORE_DASHBOARD = "srgm:restore-dashboard";
export const OPEN_SELECTED = "srgm:open-selected";
export const OPEN_TUTORIALS = "srgm:open-tutorials";
export const SAVE = "srgm:save";
export const SAVE_AS = "srgm:save-as";
export const UNDO = "srgm:undo";
export const REDO = "srgm:redo";
export const INTERRUPT = "srgm:interrupt-kernel";
export const RESTART = "srgm:restart-kernel";

export const CATEGORY = "Software Reliability";
export const DASHBOARD = "Reliability Dashboard";
