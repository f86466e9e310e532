export const WRITERS = ['operator', 'partner'] as const;
export const READERS = [...WRITERS, 'auditor'] as const;
