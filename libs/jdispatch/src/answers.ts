import { CODES, httpStatusOf } from './failure.js';
import { type Form, writeResponse, type Written } from './write.js';

export interface Answer {
  readonly answerId: string;
  /** From `answerTypeOf`. */
  readonly type: string;
  readonly code: number;
  readonly message: string;
  readonly answeredAt: Date;
}

export function answerTypeOf(requestType: string | null | undefined): string {
  return `${requestType && /^[\w.-]{1,64}$/.test(requestType) ? requestType : 'error'}Response`;
}

export function writeAnswer(form: Form, answer: Answer): Written & { status: number } {
  const { answerId, type, code, message, answeredAt } = answer;
  const header = {
    DocID: answerId,
    DocType: type,
    SenderID: 'Doorstep',
    Date: answeredAt.toISOString(),
  };
  const content = {
    Status: code === CODES.done ? 'SUCCESS' : 'FAIL',
    Code: code,
    Message: message,
  };
  return { ...writeResponse(form, header, content), status: httpStatusOf(code) };
}
