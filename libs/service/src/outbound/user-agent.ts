/** Stock firewall rules block a request that has none, and public geocoders demand one of our own. */
export const USER_AGENT = 'Doorstep/0.2';
