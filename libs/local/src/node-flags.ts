// How Node runs a service. The Dockerfile says the same, since a running process can change neither.

/** Left to itself on a large machine, V8 keeps over 100 MB for short-lived objects. */
export const SERVICE_NODE_FLAGS: readonly string[] = ['--max-semi-space-size=8'];

/** glibc would give each of Node's helper threads a heap, and keep what was once used of each. */
export const SERVICE_ENVIRONMENT: Readonly<Record<string, string>> = { MALLOC_ARENA_MAX: '1' };
