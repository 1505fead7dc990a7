import { Stack, TextField } from "@mui/material";
import type { ReactNode } from "react";
import type { Option } from "./choices.js";
import type { Import } from "./use-import.js";

type Choices = readonly (readonly [value: string, label: string])[];

const AUTOMATIC = ["", "Automatic"] as const;
const DECIMALS: Choices = [AUTOMATIC, ["point", "Point: 1,234.50"], ["comma", "Comma: 1.234,50"]];
const DATE_ORDERS: Choices = [AUTOMATIC, ["dmy", "Day first"], ["mdy", "Month first"], ["ymd", "Year first"]];
const ENCODINGS: Choices = [
  AUTOMATIC,
  ["windows-1252", "Western"],
  ["macintosh", "Western, old Mac"],
  ["windows-1250", "Central European"],
  ["windows-1251", "Cyrillic"],
  ["windows-1253", "Greek"],
  ["windows-1254", "Turkish"],
  ["windows-1255", "Hebrew"],
  ["windows-1256", "Arabic"],
  ["windows-1257", "Baltic"],
  ["gb18030", "Chinese, simplified"],
  ["big5", "Chinese, traditional"],
  ["shift_jis", "Japanese"],
  ["euc-kr", "Korean"],
];
const SEPARATORS: Choices = [
  [",", "Comma"],
  [";", "Semicolon"],
  ["\t", "Tab"],
  ["|", "Bar"],
  [":", "Colon"],
  [" ", "Space"],
];
const HEADER_LINES: Choices = Array.from({ length: 101 }, (_, line) => [
  String(line),
  line === 0 ? "None" : `Line ${line}`,
]);
const TIME_ZONES: Choices = [["", "UTC"], ...Intl.supportedValuesOf("timeZone").map((zone) => [zone, zone] as const)];

/** Labels the automatic choice with the server's guess, until the user chooses. */
function withGuess(choices: Choices, chosen: string | undefined, guess: string | number | undefined): Choices {
  const label = chosen ? undefined : choices.find(([value]) => value === String(guess))?.[1];
  return [label ? ["", `Found: ${label.toLowerCase()}`] : AUTOMATIC, ...choices];
}

/** Only those that can make a difference to this file. */
export function ImportOptions({ state, isText }: { readonly state: Import; readonly isText: boolean }): ReactNode {
  const { preview, options, setOption, isLocked } = state;
  const reads = new Set(preview?.columns.map((column) => column.reads));
  const sheets = preview?.sheets ?? [];
  const { headerLine, separator } = preview ?? {};
  const keys = preview?.keys ?? [];
  const all: [Option, string, Choices | false][] = [
    ["sheet", "Sheet", sheets.length > 1 && [AUTOMATIC, ...sheets.map((name) => [name, name] as const)]],
    [
      "headerRow",
      "Header",
      (!preview || headerLine !== undefined) && withGuess(HEADER_LINES, options.headerRow, headerLine),
    ],
    [
      "separator",
      "Separator",
      (preview ? separator !== undefined : isText) && withGuess(SEPARATORS, options.separator, separator),
    ],
    ["key", "Update by", keys.length > 1 && keys.map(({ name, label }, at) => [at === 0 ? "" : name, label] as const)],
    ["decimal", "Decimal mark", reads.has("number") && DECIMALS],
    ["dateOrder", "Date order", (reads.has("date") || reads.has("timestamp")) && DATE_ORDERS],
    ["timeZone", "Time zone", reads.has("timestamp") && TIME_ZONES],
    ["encoding", "Encoding", isText && ENCODINGS],
  ];
  return (
    <Stack direction="row" sx={{ flexWrap: "wrap", gap: 1.5 }}>
      {all.map(
        ([name, label, choices]) =>
          choices && (
            <TextField
              key={name}
              select
              size="small"
              margin="none"
              label={label}
              value={options[name] ?? ""}
              disabled={isLocked}
              onChange={({ target }) => setOption(name, target.value)}
              slotProps={{ select: { native: true }, inputLabel: { shrink: true } }}
              sx={{ width: 176, maxWidth: "calc(50% - 6px)" }}
            >
              {choices.map(([value, text]) => (
                <option key={value} value={value}>
                  {text}
                </option>
              ))}
            </TextField>
          ),
      )}
    </Stack>
  );
}
