import { WIDGET_FILES } from "./widget-files.js";
import { WIDGETS } from "./widget-of.js";

for (const [name, widget] of WIDGET_FILES.flatMap((file) => Object.entries(file))) WIDGETS.set(name, widget);

export { widgetOf } from "./widget-of.js";
