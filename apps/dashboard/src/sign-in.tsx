import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { askAdmission } from './live/session.ts';

const FAULTS = {
  refused: 'That is not the token.',
  unreachable: 'The gateway does not answer.',
  noCookie: 'The token is right, but this browser refuses the cookie that keeps you signed in.',
};

export function SignIn({ onAdmitted }: { onAdmitted: () => void }): VNode {
  const [token, setToken] = useState('');
  const [fault, setFault] = useState('');

  async function submit(): Promise<void> {
    const admission = await askAdmission(token.trim());
    if (admission !== 'admitted') setFault(FAULTS[admission]);
    else if ((await askAdmission()) === 'refused') setFault(FAULTS.noCookie);
    else onAdmitted();
  }

  return (
    <form
      class="sign-in"
      onSubmit={(event) => {
        event.preventDefault();
        void submit();
      }}
    >
      <h1>vixd</h1>
      <label for="token">
        Positions are confidential. Enter this gateway’s <code>VIXD_TOKEN</code>.
      </label>
      <input
        id="token"
        type="password"
        autocomplete="current-password"
        autofocus
        required
        value={token}
        onInput={({ currentTarget }) => setToken(currentTarget.value)}
      />
      <button type="submit">Sign in</button>
      <p role="alert">{fault}</p>
    </form>
  );
}
