export { Breadcrumb } from "./breadcrumb.js";
export { TreeChildren } from "./tree-children.js";
export { TreeList } from "./tree-list.js";
export { TreePicker } from "./tree-picker.js";
