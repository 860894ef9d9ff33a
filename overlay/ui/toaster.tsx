/** Shows toasts with Sonner. Loaded on demand, since Sonner would be a quarter of the overlay's size. */
import { createRoot } from 'react-dom/client'
import { toast, Toaster } from 'sonner'
import styles from 'sonner/dist/styles.css'
import type { Toast } from '../options.ts'
import type { BootContext } from '../page/boot-context.ts'
import type { Preferences } from '../state/preferences.ts'

/** A toast duration long enough to read an error or to press Undo. */
const LONG_MS = 10_000
/** Disables Sonner's Alt+T hotkey, which the app may need, by naming a key that does not exist. */
const NO_HOTKEY = ['none']

export function renderToaster(
  { host, signal }: BootContext,
  preferences: Preferences,
): (message: Toast) => void {
  host.addStyles(`${styles}[data-sonner-toast]{pointer-events:auto}`)
  const root = createRoot(host.root.appendChild(document.createElement('div')))
  function render(): void {
    const chosen = preferences.get().theme
    const theme = chosen === 'auto' ? 'system' : chosen
    root.render(<Toaster position="top-center" theme={theme} hotkey={NO_HOTKEY} />)
  }
  render()
  preferences.subscribe(render)
  signal.addEventListener('abort', () => root.unmount())
  return ({ kind, title, ...details }) =>
    toast[kind](title, {
      ...details,
      ...((kind === 'error' || details.action) && { duration: LONG_MS }),
    })
}
