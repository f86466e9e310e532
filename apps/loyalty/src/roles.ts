export const USERS = ['operator', 'partner'] as const;
export const READERS = [...USERS, 'auditor'] as const;
