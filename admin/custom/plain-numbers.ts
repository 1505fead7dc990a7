// Inside the panel a JSON value keeps its numbers' digits. An application's own code gets plain numbers.
import { type ComponentType, createElement } from "react";
import { withPlainNumbers } from "../../engine/model/exact-json.js";
import type { Value } from "../../engine/model/field-type.js";
import { request as requestExactly, type RequestOptions } from "../api/request.js";
import type { Row } from "../model/row.js";
import type { Widget } from "../widgets/widget.js";

export const plain = <T>(value: T): T => withPlainNumbers(value) as T;

/**
 * Calls `/api` as the user whom the panel shows. The browser adds the session's cookie, which no script can read. When
 * the session has ended, it waits for that user to sign in again; a write with a key leaves the waiting to its sender.
 */
export async function request<Answer>(path: string, options?: RequestOptions): Promise<Answer> {
  return plain(await requestExactly<Answer>(path, options));
}

function withPlainProps<Props extends { row?: Row; value?: Value }>(Own: ComponentType<Props>): ComponentType<Props> {
  return (props) => createElement(Own, { ...props, row: plain(props.row), value: plain(props.value) });
}

const wrapped = new WeakMap<Partial<Widget>, Partial<Widget>>();

/** Made once for each widget, so that its components keep their state. */
export function plainWidget(custom: Partial<Widget>): Partial<Widget> {
  const { Display, Input, toDraft, toWords } = custom;
  const widget = wrapped.get(custom) ?? {
    ...custom,
    ...(Display && { Display: withPlainProps(Display) }),
    ...(Input && { Input: withPlainProps(Input) }),
    ...(toDraft && { toDraft: (value: Value) => toDraft(plain(value)) }),
    ...(toWords && { toWords: (value: Value) => toWords(plain(value)) }),
  };
  wrapped.set(custom, widget);
  return widget;
}
