import "./status.js";
import "./composer.js";
