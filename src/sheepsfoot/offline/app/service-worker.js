// The service worker. FILES, put before this by the build, gives each file's SHA-256.
// A file is kept under its hash, so a new release fetches only what changed, and is used whole or not at all.
const CACHE = `sheepsfoot files ${registration.scope}`;
const keyOf = (name) => new URL(`${name}?${encodeURIComponent(FILES[name])}`, registration.scope).href;

async function keep(cache, name) {
  if (await cache.match(keyOf(name))) return;
  // Some hosts add to a page, or redirect its name to its folder.
  const isPage = name === "index.html";
  const reply = await fetch(isPage ? "./" : name, {
    cache: "no-cache",
    integrity: isPage ? "" : `sha256-${FILES[name]}`,
  });
  if (!reply.ok || reply.redirected) throw new Error(`${name} could not be fetched`);
  await cache.put(keyOf(name), reply);
}

self.oninstall = (event) =>
  event.waitUntil(caches.open(CACHE).then((cache) => Promise.all(Object.keys(FILES).map((name) => keep(cache, name)))));

async function takeOver() {
  const cache = await caches.open(CACHE);
  const wanted = new Set(Object.keys(FILES).map(keyOf));
  // A still newer release may be filling the cache.
  if (!registration.installing)
    for (const request of await cache.keys()) if (!wanted.has(request.url)) await cache.delete(request);
  await clients.claim();
}

self.onactivate = (event) => event.waitUntil(takeOver());
self.onmessage = () => skipWaiting();

self.onfetch = (event) => {
  const address = event.request.url.split(/[?#]/)[0];
  const name = address.startsWith(registration.scope) && (address.slice(registration.scope.length) || "index.html");
  if (event.request.method !== "GET" || !Object.hasOwn(FILES, name)) return;
  event.respondWith(
    caches.match(keyOf(name), { cacheName: CACHE, ignoreVary: true }).then((kept) => kept ?? fetch(event.request)),
  );
};
