import { createContext, type ReactElement, type ReactNode, Suspense, useContext } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { useRecordId } from "../hooks/use-record-id.js";
import { Loading } from "../shell/loading.js";
import { customisation } from "./customisation.js";
import type { ViewName } from "./define-panel.js";

// Through a context, `Default` stays one component, and a form inside it keeps its typing.
const Replaced = createContext<ReactNode>(null);
const Default = (): ReactNode => useContext(Replaced);

interface CustomViewProps {
  readonly resource: ResourceMeta;
  readonly name: ViewName;
  readonly children: ReactElement;
}

/** The application's view where it has one, and otherwise the generated one. */
export function CustomView({ resource, name, children }: CustomViewProps): ReactNode {
  const id = useRecordId();
  const View = customisation().views?.[resource.path]?.[name];
  return (
    <Suspense fallback={<Loading />}>
      <Replaced value={children}>{View ? <View resource={resource} id={id} Default={Default} /> : children}</Replaced>
    </Suspense>
  );
}
