import { render } from 'preact';
import { App } from './app.tsx';
import { FONT_FAMILY } from './charts/painter.ts';

// A canvas keeps whatever font it was first drawn in, so the charts wait for theirs.
await document.fonts.load(`12px ${FONT_FAMILY}`, 'aθ').catch(() => undefined);
render(<App />, document.body);
