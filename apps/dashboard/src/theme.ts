import { createContext } from 'preact';
import { useEffect, useState } from 'preact/hooks';

export type Theme = 'dark' | 'light';

/** Colours that the style sheet defines for each theme. */
export type Colour =
  | 'text'
  | 'muted'
  | 'faint'
  | 'grid'
  | 'panel'
  | 'market'
  | 'fit'
  | 'joint'
  | 'up'
  | 'down'
  | 'on-heat'
  | `series-${number}`;

const STORAGE_KEY = 'vixd-theme';
const systemIsLight = matchMedia('(prefers-color-scheme: light)');

/** A canvas cannot follow the style sheet by itself, so charts redraw when this changes. */
export const ThemeContext = createContext<Theme>('dark');

export function colourOf(name: Colour): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** The system's theme, until the user picks one. */
export function useTheme(): [Theme, (theme: Theme) => void] {
  const [isLight, setIsLight] = useState(systemIsLight.matches);
  const [picked, setPicked] = useState(() => storage()?.getItem(STORAGE_KEY));
  useEffect(() => {
    systemIsLight.onchange = ({ matches }) => setIsLight(matches);
  }, []);
  const theme = (picked ? picked === 'light' : isLight) ? 'light' : 'dark';
  document.documentElement.dataset.theme = theme;
  const pick = (next: Theme): void => {
    storage()?.setItem(STORAGE_KEY, next);
    setPicked(next);
  };
  return [theme, pick];
}

/** A browser that is set to keep no site data throws here. */
function storage(): Storage | undefined {
  try {
    return localStorage;
  } catch {
    return undefined;
  }
}
