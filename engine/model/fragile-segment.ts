/** What the distribution leaves in a path in place of a fragile segment. */
export const PLACEHOLDER = "~haricot~";

/**
 * Tests a decoded segment: for what a gateway is known to change, and for what any parser of URLs might. The
 * distribution's function holds its source, so it keeps to syntax that CloudFront runs.
 */
export const FRAGILE = new RegExp(String.raw`[\x00-\x1f\x7f"%+\/;<>?\[\\\]^\x60{|}]|^ | $|^\.\.?$|^${PLACEHOLDER}$`);
