/* global self, caches */
// Keeps the driver's page on the phone. It never touches the API: the page's own queue does that.
const ASSETS = [/* assets */];
const PAGE = '/driver';
const KEPT = [PAGE, '/icon.svg', '/driver.webmanifest', ...ASSETS];
const CACHE = `driver ${ASSETS.join(' ')}`;

// A new version waits until the page is closed, so that a shift never loses the files under it.
self.addEventListener('install', (event) => {
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(KEPT)));
});

self.addEventListener('activate', (event) => {
  const tidy = async () => {
    for (const name of await caches.keys()) if (name !== CACHE) await caches.delete(name);
    await self.clients.claim();
  };
  event.waitUntil(tidy());
});

self.addEventListener('fetch', (event) => {
  const { request } = event;
  const path = request.mode === 'navigate' ? PAGE : new URL(request.url).pathname;
  if (!KEPT.includes(path)) return;
  const kept = caches.match(path, { cacheName: CACHE, ignoreVary: true });
  event.respondWith(kept.then((answer) => answer ?? fetch(request)));
});
