import { debugError } from '../../model/debug.ts'
import type { Toast } from '../options.ts'
import type { BootContext } from '../page/boot-context.ts'
import type { Preferences } from '../state/preferences.ts'

export type Toasts = {
  show: (toast: Toast) => void
  /** Preloads the toast UI, because a later toast may have to say that the server is down. */
  prepare: () => void
}

export function createToasts(boot: BootContext, preferences: Preferences): Toasts {
  const { options, emit } = boot
  let builtInToaster: Promise<(toast: Toast) => void> | undefined
  const toaster = async (): Promise<(toast: Toast) => unknown> =>
    options().onToast ??
    (builtInToaster ??= import('../ui/toaster.tsx').then(({ renderToaster }) =>
      renderToaster(boot, preferences),
    ))
  return {
    show: (toast) =>
      void toaster()
        .then((show) => show(toast))
        .catch((error: Error) => emit('error', error)),
    prepare: () => void toaster().catch(debugError),
  }
}
