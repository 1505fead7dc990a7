// Dates and times as whole numbers, which every engine counts alike, in any year.
import type { ColumnType } from "../../model/field-type.js";
import { type SqlText, sqlText, unchecked } from "../sql.js";
import type { Dialect } from "./dialect.js";
import { readForm } from "./mysql-forms.js";

/** For values that name no day. They sort as the values do, beside the numbers of periods, which start at 0. */
export const NO_DAY = { "-infinity": -2, "0000-00-00": -1, infinity: 9_000_000_000 } as const;

export interface DayNumbers {
  /** Since 1970, of a date. Null where it names no day. */
  days(date: SqlText): SqlText;
  /** Likewise for a timestamp, in whole seconds: of its instant, or of its wall clock where it holds only that. */
  seconds(timestamp: SqlText, type: ColumnType): SqlText;
  /** For a date or timestamp that names no day: one of NO_DAY, or null for null. */
  noDay(value: SqlText): SqlText;
  /** Months since January 2000, of the day that many days after its first, in the years 1000 to 9999. */
  months(days: SqlText): SqlText;
  /** Of numbers that are not negative, rounded down. */
  divide(number: SqlText, by: number): SqlText;
  /** `results[n]`, where n of the ascending `starts` are at most the number. Both engines search by halves. */
  step(number: SqlText, starts: readonly number[], results: readonly number[]): SqlText;
}

const listed = (numbers: readonly number[]): SqlText => unchecked(numbers.join());

const postgres: DayNumbers = {
  days: (date) =>
    sqlText`case when isfinite(${date}) then cast(cast(${date} as date) - date '1970-01-01' as bigint) end`,
  seconds(timestamp) {
    const whole = (time: SqlText): SqlText => sqlText`cast(floor(date_part('epoch', ${time})) as bigint)`;
    // In a far year a double would round the last microsecond up.
    const far = whole(sqlText`date_trunc('second', ${timestamp})`);
    return sqlText`case when ${timestamp} between '1900-01-01' and '2100-01-01' then ${whole(timestamp)} when isfinite(${timestamp}) then ${far} end`;
  },
  noDay: (value) =>
    sqlText`case ${value} when 'infinity' then ${NO_DAY.infinity} when '-infinity' then ${NO_DAY["-infinity"]} end`,
  // No month starts more than three days from where months of the mean length would, and the cast rounds.
  months: (days) =>
    sqlText`cast((date_part('epoch', date_trunc('month', cast(date '2000-01-01' + cast(${days} as integer) as timestamp))) - 946684800) / 2629746 as bigint)`,
  divide: (number, by) => sqlText`((${number}) / ${by})`,
  step: (number, starts, results) =>
    sqlText`(cast('{${listed(results)}}' as integer[]))[width_bucket(${number}, cast('{${listed(starts)}}' as bigint[])) + 1]`,
};

/** TO_DAYS of 0001-01-01 and of 1970-01-01. It gives null for a date with a part that is 0, but not for the year 0. */
const [FIRST_DAY, EPOCH_DAY] = [366, 719_528];

const mysql: DayNumbers = {
  days: (date) => sqlText`case when to_days(${date}) >= ${FIRST_DAY} then to_days(${date}) - ${EPOCH_DAY} end`,
  seconds: (timestamp, type) =>
    sqlText`case when to_days(${timestamp}) >= ${FIRST_DAY} then to_seconds(${readForm(timestamp, type)}) - ${EPOCH_DAY * 86_400} end`,
  noDay: (value) => sqlText`case when not (${value} <=> null) then ${NO_DAY["0000-00-00"]} end`,
  months: (days) => sqlText`period_diff(extract(year_month from from_days(730485 + ${days})), 200001)`,
  divide: (number, by) => sqlText`((${number}) div ${by})`,
  step: (number, starts, results) =>
    sqlText`cast(elt(interval(${number}, ${listed(starts)}) + 1, ${listed(results)}) as signed)`,
};

export const dayNumbersOf = ({ name }: Dialect): DayNumbers => ({ postgres, mysql })[name];
