// Apart from the registry, which fills the map, so that a widget can use another without importing itself.
import { customisation } from "../custom/customisation.js";
import { plainWidget } from "../custom/plain-numbers.js";
import type { Member } from "../model/members.js";
import { NumberBox } from "./parts/number-box.js";
import { text } from "./text.js";
import type { Widget } from "./widget.js";

export const WIDGETS = new Map<string, Widget>();

/** A field type that names a widget the panel lacks is edited as text. */
export function widgetOf(member: Member): Widget {
  const own = member.own ?? WIDGETS.get(member.widget) ?? text;
  const { widgets } = customisation();
  // An action's input may share its name with a field.
  const ofField = member.action === undefined ? widgets?.[`${member.resource}.${member.name}`] : undefined;
  const custom = ofField ?? widgets?.[member.type];
  if (!custom) return own;
  // An application that reads a number's draft itself gets the text as it was typed.
  return { ...own, ...(custom.fromDraft && own.Input === NumberBox && { Input: text.Input }), ...plainWidget(custom) };
}
