// What an application's panel code imports from "haricot/panel".
import type { Meta } from "../../engine/model/meta.js";
import type { SignedInUser } from "../../engine/model/rules.js";
import { useSession as useWholeSession } from "../session/session.js";

export { InvalidValue } from "../../engine/model/field-type.js";
export type { Meta, ResourceMeta } from "../../engine/model/meta.js";
export { ActionButtons } from "../actions/action-buttons.js";
export { RequestError } from "../api/request.js";
export { useAfterWrite } from "../api/use-after-write.js";
export { useWrite } from "../api/use-write.js";
export { LeaveWarning } from "../form/leave-warning.js";
export { useSettled } from "../hooks/use-settled.js";
export type { Row } from "../model/row.js";
export { groupDigits, timeAgo } from "../model/wording.js";
export { Loading } from "../shell/loading.js";
export { Notice } from "../shell/notice.js";
export { LoadFailed } from "../shell/notices.js";
export { Page } from "../shell/page.js";
export type { DisplayProps, InputProps, Widget } from "../widgets/widget.js";
export { type CustomPage, definePanel, type ViewProps } from "./define-panel.js";
export { request } from "./plain-numbers.js";
export { useRecords } from "./use-records.js";

/** Who is signed in, and what they may do. Signing in and out stays the panel's own business. */
export const useSession: () => { readonly user: SignedInUser; readonly meta: Meta } = useWholeSession;
