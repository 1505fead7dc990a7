import Sequencer from "@jest/test-sequencer";
import { recordedSeconds } from "./times.js";

/** Starts the long files first, so that no worker is left with one while the others are idle. */
export default class LongestFirst extends Sequencer {
  sort(tests) {
    return tests.toSorted((one, other) => recordedSeconds(other.path) - recordedSeconds(one.path));
  }
}
