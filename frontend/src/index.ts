import { dashboardPlugin } from "./dashboard-plugin";
import { filesPlugin } from "./files-plugin";
import { startupPlugin } from "./startup-plugin";
import { tutorialsPlugin } from "./tutorials-plugin";

export default [dashboardPlugin, filesPlugin, tutorialsPlugin, startupPlugin];
