// The Data API's wire format, limits and error shapes.
export const LIMITS = { responseBytes: 1024 * 1024, rowBytes: 64_000, requestBytes: 4 * 1024 * 1024, sql: 65_536 };

const STATUSES = {
  BadRequestException: 400,
  DatabaseErrorException: 400,
  DatabaseResumingException: 400,
  HttpEndpointNotEnabledException: 400,
  InvalidResourceStateException: 400,
  InvalidSecretException: 400,
  SecretsErrorException: 400,
  StatementTimeoutException: 400,
  UnsupportedResultException: 400,
  ValidationException: 400,
  AccessDeniedException: 403,
  ExpiredTokenException: 403,
  ForbiddenException: 403,
  UnrecognizedClientException: 403,
  DatabaseNotFoundException: 404,
  NotFoundException: 404,
  TransactionNotFoundException: 404,
  ThrottlingException: 400,
  InternalServerErrorException: 500,
  ServiceUnavailableError: 503,
  DatabaseUnavailableException: 504,
};

export type ErrorName = keyof typeof STATUSES;

export class ApiError extends Error {
  constructor(
    readonly type: ErrorName,
    message: string = type,
  ) {
    super(message);
  }

  toResponse(): Response {
    const status = STATUSES[this.type];
    const extra = this.type === "StatementTimeoutException" ? { dbConnectionId: 1 } : {};
    const body = status >= 500 ? {} : { message: this.message, ...extra };
    return Response.json(body, { status, headers: { "x-amzn-errortype": this.type } });
  }
}

export type Action = "Execute" | "BatchExecute" | "BeginTransaction" | "CommitTransaction" | "RollbackTransaction";

/** A long is a bigint here, so that it reaches the wire with all its digits. */
export type Field = Record<string, any>;

export interface Parameter {
  name: string;
  value: Field;
  typeHint?: string;
}

export interface ResultOptions {
  longReturnType?: "LONG" | "STRING";
  decimalReturnType?: "STRING" | "DOUBLE_OR_LONG";
}

export interface Body {
  resourceArn: string;
  secretArn: string;
  database?: string;
  schema?: string;
  sql?: string;
  parameters?: Parameter[];
  parameterSets?: Parameter[][];
  transactionId?: string;
  includeResultMetadata?: boolean;
  continueAfterTimeout?: boolean;
  resultSetOptions?: ResultOptions;
  formatRecordsAs?: string;
}

export interface Column {
  name: string;
  label: string;
  typeName: string;
  tableName?: string;
  precision?: number;
}

export interface Outcome {
  /** Absent when the statement gives no result set. */
  result?: { columns: Column[]; records: Field[][] };
  updated: number;
  generatedFields: Field[];
}

/** One connection to the real database. Failures are ApiErrors. */
export interface Session {
  run(sql: string, parameters?: Parameter[], options?: ResultOptions): Promise<Outcome>;
  /** Stops the statement that is running. */
  cancel(): Promise<void>;
  /** Gives the connection back. `wipe` first makes it forget its variables, locks and open transaction. */
  release(wipe: boolean): Promise<void>;
}

export interface Backend {
  connect(database: string | undefined): Promise<Session>;
  close(): Promise<void>;
}

export const longField = (text: string, { longReturnType }: ResultOptions): Field =>
  longReturnType === "STRING" ? { stringValue: text } : { longValue: BigInt(text) };

/** AWS's JSON has NaN and the infinities as text. */
export const doubleOf = (text: string): number | string => (Number.isFinite(Number(text)) ? Number(text) : text);

export function decimalField(text: string, { decimalReturnType }: ResultOptions): Field {
  if (decimalReturnType !== "DOUBLE_OR_LONG") return { stringValue: text };
  return /^-?\d+$/.test(text) ? { longValue: BigInt(text) } : { doubleValue: Number(text) };
}

export const unsupportedType = (name: string): ApiError =>
  new ApiError("UnsupportedResultException", `The result contains the unsupported data type ${name}.`);

export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, item) => (typeof item === "bigint" ? { $long: String(item) } : item)).replace(
    /\{"\$long":"(-?\d+)"\}/g,
    "$1",
  );
}
