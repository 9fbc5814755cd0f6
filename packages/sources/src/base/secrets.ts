import { withoutCredentials } from '@vixd/service';

const MAX_ISSUED = 100;
const MAX_SENTENCE = 500;

/** Vendors echo what they were sent, so all that a source says passes through here. */
export class Secrets {
  readonly #given: string[];
  #issued: string[] = [];

  constructor(given: string[]) {
    this.#given = given;
  }

  add(secret: string): void {
    if (!this.#issued.includes(secret)) this.#issued = [...this.#issued, secret].slice(-MAX_ISSUED);
  }

  /** The text without secrets or control characters, and of a bounded length. */
  clean(text: string): string {
    const spellings = [...this.#given, ...this.#issued]
      .flatMap((secret) => [
        secret,
        encodeURIComponent(secret),
        JSON.stringify(secret).slice(1, -1),
      ])
      .filter(Boolean)
      .sort((a, b) => b.length - a.length);
    const hidden = spellings.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
    return withoutCredentials(hidden)
      .replace(/\p{Cc}+/gu, ' ')
      .slice(0, MAX_SENTENCE);
  }
}
