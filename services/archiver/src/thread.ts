import { InputError, type Quote } from '@vixd/market';
import { answerRequests, contextFor, createContext, type Settings } from '@vixd/service';
import { Recorder, type Progress, type RecorderSettings } from './recorder.ts';

export interface ThreadSetup {
  common: Settings;
  settings: RecorderSettings;
}

export interface ThreadRequest {
  quotes: Quote[];
  isLast: boolean;
}

/** An error loses its class between threads, so a user's mistake comes back as a value. */
export type ThreadReply = Progress | { refusal: string };

answerRequests<ThreadSetup, ThreadRequest, ThreadReply>(({ common, settings }) => {
  const context = contextFor('archiver', createContext(common));
  let recorder: Recorder | undefined;
  return async ({ quotes, isLast }) => {
    try {
      recorder ??= await Recorder.start(context, settings);
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      if (error instanceof InputError) return { refusal: message };
      if (code) return { refusal: `The archive in ${settings.archive} cannot be used: ${message}` };
      throw error;
    }
    await recorder.take(quotes);
    if (isLast) await recorder.stop();
    return recorder.report();
  };
});
