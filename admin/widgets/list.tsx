import { Elements } from "./parts/elements.js";
import { fromListDraft, toListDraft } from "./parts/list-drafts.js";
import { ListInput } from "./parts/list-input.js";
import type { Widget } from "./widget.js";

export const list: Widget = {
  Display: Elements,
  Input: ListInput,
  toDraft: toListDraft,
  fromDraft: fromListDraft,
  initialDraft: ({ required, hasDefault }) => (required && !hasDefault ? "[]" : ""),
  tall: true,
  wide: true,
};
