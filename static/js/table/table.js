// In this order, a screen reader hears the new messages before "Your turn".
import "./threads.js";
import "./status.js";
import "./composer.js";
import "./other_tabs.js";
import "./last_call.js";
