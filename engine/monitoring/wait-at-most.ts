/** False if `work` is still under way by then. How it ends makes no difference. */
export function waitAtMost(ms: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    const onEnd = (): void => (clearTimeout(timer), resolve(true));
    work.then(onEnd, onEnd);
  });
}
