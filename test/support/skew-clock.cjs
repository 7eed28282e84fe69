// Preloaded into a process whose clock is to be off by SKEW_MS.
const skew = Number(process.env.SKEW_MS);
const now = Date.now;
Date.now = () => now() + skew;
globalThis.Date = new Proxy(Date, {
  construct: (target, args, newTarget) => Reflect.construct(target, args.length > 0 ? args : [Date.now()], newTarget),
});
