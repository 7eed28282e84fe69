// Tells apart the calls that share a method.

export const isLock = ({ method, body }) => method === 'checkoutSord' && body.lockZ.bset !== '0';

/** A check-in that stores nothing. */
export const isUnlock = ({ method, body }) => method === 'checkinSord' && body.sordZ.bset === '0';

export const isCheckIn = (call) => call.method === 'checkinSord' && !isUnlock(call);
