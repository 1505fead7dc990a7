// Periods in a time zone. The database groups by a period's number, and its first day is worked out here.
import { type DayNumbers, dayNumbersOf, NO_DAY } from "../../db/dialects/day-numbers.js";
import type { Dialect } from "../../db/dialects/dialect.js";
import { empty, joinText, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import { isoYear } from "../../model/fields/calendar.js";
import type { Field } from "../../model/model.js";
import { MONTHS_IN, type Period } from "../../model/periods.js";
import type { Measure } from "./measures.js";
import { periodComparisons } from "./period-bounds.js";
import { DAY_SECONDS, RULES_ONLY, stepsTo } from "./zone-steps.js";

/** The calendar repeats itself after 400 years, weekdays and all. */
const CYCLE = { years: 400, days: 146_097, months: 4_800 };
/** Days count from a Saturday, 1 January of this year, which is before all that a database holds. */
const FIRST_YEAR = -4_800;
const [DAY_OF_1970, DAY_OF_2000] = [2_472_692, 2_483_649];

/**
 * A time after the table's end is looked up in a year of the table with the same calendar. That repeats after 28 years,
 * but for the three centuries in four that lack a leap day. Each of those moves the weekdays on as four years do.
 */
function withinTable(numbers: DayNumbers, value: SqlText, seconds: SqlText): SqlText {
  const [century, fourYears] = [36_524 * DAY_SECONDS, 1_461 * DAY_SECONDS];
  const inCycle = sqlText`(${seconds} - ${RULES_ONLY - century}) % ${CYCLE.days * DAY_SECONDS}`;
  const evenly = sqlText`${inCycle} - ${numbers.divide(inCycle, century)} * ${century - fourYears} + ${6 * fourYears}`;
  return sqlText`case when ${value} < '2100-01-01' then ${seconds} else ${RULES_ONLY} + (${evenly}) % ${7 * fourYears} end`;
}

export class Calendar {
  /** Added to a day's number, it makes each week start at a multiple of 7. */
  readonly #weekLead: number;

  constructor(
    readonly zone: string,
    weekStart: number,
  ) {
    this.#weekLead = 6 - weekStart;
  }

  /** Adds the number of the day, as `d0` beside `v0`, for each value that has a period. */
  withDays(dialect: Dialect, values: Sql, measures: readonly Measure[]): Sql {
    const days = measures.flatMap(({ field, period }, place) =>
      period ? [sqlText`${this.#daySql(dayNumbersOf(dialect), sqlText`v.v${place}`, field)} as d${place}`] : [],
    );
    // The limit cuts nothing. It keeps the database from copying a total's subquery into each place that uses its value.
    const fence = measures.some(({ field, period }) => period && field.derived)
      ? raw(" limit 9223372036854775807")
      : empty;
    return sql`select v.*, ${raw(joinText(days))} from (${values}${fence}) v`;
  }

  /** The number of the period, over the rows of `withDays` as `r`. */
  periodSql(dialect: Dialect, period: Period, place: number): SqlText {
    const numbers = dayNumbersOf(dialect);
    const [value, day] = [sqlText`r.v${place}`, sqlText`r.d${place}`];
    return sqlText`coalesce(${this.#numberSql(numbers, period, value, day)}, ${numbers.noDay(value)})`;
  }

  /** The first day of the period with this number. */
  firstDay(period: Period, number: number): string {
    const special = Object.entries(NO_DAY).find(([, code]) => code === number);
    if (special) return special[0];
    const isInDays = period === "day" || period === "week";
    const count = period === "week" ? number * 7 - this.#weekLead : number * (isInDays ? 1 : MONTHS_IN[period]);
    const inCycle = isInDays ? CYCLE.days : CYCLE.months;
    const cycles = Math.floor(count / inCycle);
    const rest = count - cycles * inCycle;
    const date = new Date(isInDays ? Date.UTC(2000, 0, 1 + rest) : Date.UTC(2000, rest));
    const year = date.getUTCFullYear() - 2000 + FIRST_YEAR + cycles * CYCLE.years;
    return isoYear(year) + date.toISOString().slice(4, 10);
  }

  /** Alternatives, of which each value of the period meets one. */
  comparisons({ type }: Field, period: Period, number: number): Record<string, string>[] {
    const first = this.firstDay(period, number);
    const isDate = type.column.kind === "date";
    if (first in NO_DAY) return [{ eq: isDate || first.endsWith("infinity") ? first : `${first}T00:00:00.000Z` }];
    return periodComparisons(first, this.firstDay(period, number + 1), isDate ? undefined : this.zone);
  }

  #daySql(numbers: DayNumbers, value: SqlText, { type }: Field): SqlText {
    if (type.column.kind === "date") return sqlText`${numbers.days(value)} + ${DAY_OF_1970}`;
    const seconds = numbers.seconds(value, type.column);
    const { starts, shifts } = stepsTo(this.zone, type.storedZone);
    const shift =
      starts.length > 0 ? numbers.step(withinTable(numbers, value, seconds), starts, shifts) : (shifts[0] ?? 0);
    return numbers.divide(sqlText`${seconds} + ${DAY_OF_1970 * DAY_SECONDS} + ${shift}`, DAY_SECONDS);
  }

  #numberSql(numbers: DayNumbers, period: Period, value: SqlText, day: SqlText): SqlText {
    if (period === "day") return day;
    if (period === "week") return numbers.divide(sqlText`${day} + ${this.#weekLead}`, 7);
    // The first way is for speed: a database works out the day anew wherever it stands.
    const near = sqlText`${numbers.months(sqlText`${day} - ${DAY_OF_2000}`)} + ${(2000 - FIRST_YEAR) * 12}`;
    const far = sqlText`${numbers.divide(day, CYCLE.days)} * ${CYCLE.months} + ${numbers.months(sqlText`${day} % ${CYCLE.days}`)}`;
    const month = sqlText`case when ${value} between '1001-01-01' and '9999-01-01' then ${near} else ${far} end`;
    return numbers.divide(month, MONTHS_IN[period]);
  }
}
