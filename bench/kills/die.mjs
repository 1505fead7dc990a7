// Loaded into the command. It sends itself SIGKILL after its KILL_AFTER-th change, which DB_LOG_SQL makes known.
const CHANGE =
  /^sql sql="(?!select|lock table|comment on|\w+ (\w+ )?haricot_lease|update haricot_migration|[^ ]+ table .* enable keys)/;
const write = process.stderr.write.bind(process.stderr);
let left = Number(process.env.KILL_AFTER);

process.stderr.write = (text, ...rest) => {
  if (CHANGE.test(String(text)) && --left === 0) {
    // By the time that the parent has read this, the next statement is under way.
    if (process.env.KILL_LATE) write("Kill me.\n");
    else process.kill(process.pid, "SIGKILL");
  }
  return write(text, ...rest);
};
