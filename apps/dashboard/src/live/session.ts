export type Admission = 'admitted' | 'refused' | 'unreachable';

/** Asks whether this browser may read. With a token, the gateway also answers with a cookie. */
export async function askAdmission(token?: string): Promise<Admission> {
  if (token !== undefined && !/^[!-~]+$/.test(token)) return 'refused';
  try {
    const { ok, status } = await fetch('v1/session', {
      headers: token === undefined ? {} : { authorization: `Bearer ${token}` },
      signal: AbortSignal.timeout(5000),
    });
    if (ok) return 'admitted';
    return status === 401 ? 'refused' : 'unreachable';
  } catch {
    return 'unreachable';
  }
}

/** Takes the token out of a link ending `#token=...`. Browsers send no fragment to any server. */
export function takeLinkedToken(): string | undefined {
  const token = /^#token=(.+)$/.exec(location.hash)?.[1];
  if (token === undefined) return undefined;
  history.replaceState(null, '', location.pathname + location.search);
  try {
    return decodeURIComponent(token);
  } catch {
    return token;
  }
}
