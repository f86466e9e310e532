import { type FieldError, Refused } from '@doorstep/kernel';

export const MAX_PROBLEMS_LISTED = 100;
const MAX_PROBLEMS_IN_MESSAGE = 5;

/** Something wrong with one value. `message` continues a sentence about it: "must be…". */
export interface RowProblem<Column extends string = string> {
  readonly row: number;
  readonly column: Column;
  readonly message: string;
}

/** A file that cannot be imported. `cause` says why, and what to do about it. */
export class InvalidFile extends Refused {
  constructor(cause: string, fields: readonly FieldError[] = []) {
    super('invalid_file', { cause }, fields);
  }
}

export class FileTooLarge extends Refused {
  constructor(cause: string) {
    super('file_too_large', { cause });
  }
}

export function invalidCells(problems: readonly FieldError[]): InvalidFile {
  const told = problems.slice(0, MAX_PROBLEMS_IN_MESSAGE);
  const untold = problems.length - told.length;
  const sentences = told.map(({ field, message }) => `${field} ${message}`);
  if (untold > 0) {
    sentences.push(`and ${problems.length < MAX_PROBLEMS_LISTED ? '' : 'at least '}${untold} more`);
  }
  return new InvalidFile(sentences.join('; '), problems.slice(0, MAX_PROBLEMS_LISTED));
}

/** A user's value, short enough for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40).toWellFormed()}…` : text);
}
