export const CODES = {
  done: 200,
  badRequest: 400,
  authenticationFailed: 401,
  wrongFormat: 403,
  unknownType: 404,
  wrongStructure: 405,
  conditionFailed: 412,
  tooLarge: 413,
  sendAgain: 460,
  doNotSendAgain: 465,
  serverError: 500,
  notImplemented: 501,
  unavailable: 503,
} as const;

/** Why a document is refused. The message goes to its sender, and quotes no name or address. */
export class Failure extends Error {
  override readonly name = 'Failure';

  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

/** HTTP gives four of the codes other meanings. */
export function httpStatusOf(code: number): number {
  return [403, 404, 405, 412].includes(code) ? 400 : code;
}
