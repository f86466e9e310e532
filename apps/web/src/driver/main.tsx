import { mount } from '../shared/mount.js';
import { DriverApp } from './driver-app.js';

if (isSecureContext) void navigator.serviceWorker.register('/driver-sw.js', { scope: '/driver' });
// Scanning an enrolment link while the page is open changes only what follows the #.
addEventListener('hashchange', () => location.reload());
mount(<DriverApp />);
