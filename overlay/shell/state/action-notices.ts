import { messageOf, PinloopError, type ErrorReason } from '../../../model/error.ts'
import type { Writable } from '../../observable.ts'
import type { ServerConnection } from './server-connection.ts'

export type Notice = {
  kind: 'done' | 'failed'
  text: string
  action?: { label: string; onPress: () => unknown } | undefined
}

/** `notify` shows a success. `guarded` wraps an action, so that a failure shows an error notice and returns null. */
// oxlint-disable-next-line typescript/explicit-module-boundary-types
export function createActionNotices(live: ServerConnection, notice: Writable<Notice | null>) {
  const notify = (text: string, action?: Notice['action']): void =>
    notice.set({ kind: 'done', text, action })

  function guarded<Args extends unknown[], Value>(
    work: (...args: Args) => Promise<Value>,
    remedy?: (reason: ErrorReason | undefined, ...args: NoInfer<Args>) => Notice['action'],
  ): (...args: Args) => Promise<Value | null> {
    return async (...args) => {
      try {
        return await work(...args)
      } catch (error) {
        const message = messageOf(error)
        // If an action can fix the error, offer it as a button, and drop the error message's command-line advice.
        const action = error instanceof PinloopError ? remedy?.(error.reason, ...args) : undefined
        const text = action ? message.replace(/ See the lines with:.*/, '') : message
        notice.set({ kind: 'failed', text, action })
        return null
      } finally {
        live.refresh()
      }
    }
  }

  return { notify, guarded }
}

export type ActionNotices = ReturnType<typeof createActionNotices>
