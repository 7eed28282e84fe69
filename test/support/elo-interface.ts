// Holds requests against ELO's published names and types. ELO ignores a member that it does not know, without a word.
import facts from './elo-interface.json';

export const { methods: METHODS, types: TYPES } = facts;

export const HOW_TO_UPDATE = 'If ELO has this name, run `npx tsx scripts/extract-elo-interface.ts OPENAPI.json`';

const SCALARS = {
  any: () => true,
  string: (value) => typeof value === 'string',
  boolean: (value) => typeof value === 'boolean',
  integer: Number.isInteger,
  number: Number.isFinite,
};

/** What is wrong with a request, each with the path of its member. */
export function faultsOf({ method, body }) {
  // A download has no parameters.
  if (method === 'getstream' || method === 'readdoc') return [];
  return Object.hasOwn(METHODS, method)
    ? checkMembers(body, METHODS[method].request, method)
    : [`${method} is no method`];
}

function checkMembers(object, members, path) {
  return Object.entries(object).flatMap(([name, value]) =>
    Object.hasOwn(members, name) ? check(value, members[name], `${path}.${name}`) : [`${path}.${name} is no member`],
  );
}

function check(value, type, path) {
  const wrong = [`${path} must be of the type ${type}`];
  if (type.endsWith('[]'))
    return Array.isArray(value) ? value.flatMap((item) => check(item, type.slice(0, -2), `${path}[]`)) : wrong;
  if (type in SCALARS) return SCALARS[type](value) ? [] : wrong;
  if (!type.endsWith('{}') && !TYPES[type]) return type.split('|').includes(value) ? [] : wrong;
  // The document shows a Java enum as an object whose members have its own type. A request names the member.
  if (typeof value === 'string' && TYPES[type]?.[value] === type) return [];
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return wrong;
  if (TYPES[type]) return checkMembers(value, TYPES[type], path);
  return Object.values(value).flatMap((item) => check(item, type.slice(0, -2), `${path}{}`));
}

/** Checks the calls that a sandbox gets. Its log is bounded, so call `collect` now and then. */
export function watchRequests(sandbox, isSkipped = () => false) {
  const seen = new WeakSet();
  const faults = new Set();
  function collect() {
    for (const call of sandbox.calls) {
      if (!seen.has(call) && !isSkipped(call)) for (const fault of faultsOf(call)) faults.add(fault);
      seen.add(call);
    }
  }
  const clearCalls = sandbox.clearCalls.bind(sandbox);
  sandbox.clearCalls = () => {
    collect();
    clearCalls();
  };
  return {
    collect,
    expectNoFaults() {
      collect();
      if (faults.size > 0)
        throw new Error(`Requests do not fit ELO's interface: ${[...faults].join('; ')}. ${HOW_TO_UPDATE}.`);
    },
  };
}
