/** How long questions wait for the batch before theirs, so that one which hangs holds nobody up. */
const PATIENCE_MS = 5;

interface Batch<Question, Answer> {
  readonly questions: Question[];
  readonly answers: PromiseWithResolvers<readonly Answer[]>;
  timer?: NodeJS.Timeout;
}

/**
 * Puts questions that come together, or while a batch is under way, into one call of `answerAll`.
 * That answers in the same order, and starts after each question was asked, so no answer is stale.
 */
export function batched<Question, Answer>(
  answerAll: (questions: readonly Question[]) => Promise<readonly Answer[]>,
): (question: Question) => Promise<Answer | undefined> {
  let next: Batch<Question, Answer> | undefined;
  let underWay = 0;

  const start = (): void => {
    if (!next) return;
    const { questions, answers, timer } = next;
    clearTimeout(timer);
    next = undefined;
    underWay++;
    void Promise.resolve(questions)
      .then(answerAll)
      .then(answers.resolve, answers.reject)
      .then(() => {
        underWay--;
        setImmediate(start);
      });
  };

  return async (question) => {
    if (!next) {
      next = { questions: [], answers: Promise.withResolvers() };
      if (underWay > 0) next.timer = setTimeout(start, PATIENCE_MS);
      else setImmediate(start);
    }
    const at = next.questions.push(question) - 1;
    return (await next.answers.promise)[at];
  };
}
