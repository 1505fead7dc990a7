import type { ResourceModel } from "../../../model/model.js";

/** Stands for the id of a record that an earlier write of the same request creates. */
export class NewRecord {
  constructor(readonly resource: ResourceModel) {}
}
