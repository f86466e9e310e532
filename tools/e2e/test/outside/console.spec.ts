// These share one stack and one tab, and each goes on from what those before it left.
import './console/day.js';
import './console/deliveries.js';
import './console/restaurants.js';
import './console/partners.js';
import './console/dispatch.js';
import './console/access.js';
