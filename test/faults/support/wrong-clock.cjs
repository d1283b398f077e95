// Preloaded into every thread, the embedded database's too. The clock is ahead by the number of
// milliseconds in the file at CLOCK_AHEAD.
const fs = process.getBuiltinModule('node:fs');

const TrueDate = Date;
const now = () => TrueDate.now() + Number(fs.readFileSync(process.env.CLOCK_AHEAD, 'utf8'));

globalThis.Date = new Proxy(TrueDate, {
  construct: (_, args, kind) => Reflect.construct(TrueDate, args.length > 0 ? args : [now()], kind),
  get: (_, name) => (name === 'now' ? now : TrueDate[name]),
});
