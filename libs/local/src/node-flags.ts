/**
 * How Node runs a service; the Dockerfile says the same. Left to itself on a large machine, V8 keeps
 * over 100 MB for short-lived objects, and a running process cannot change that.
 */
export const SERVICE_NODE_FLAGS: readonly string[] = ['--max-semi-space-size=8'];
