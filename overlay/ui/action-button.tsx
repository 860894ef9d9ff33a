import { useState, type ButtonHTMLAttributes, type ReactNode } from 'react'

type Props = ButtonHTMLAttributes<HTMLButtonElement> & { action: () => Promise<unknown> }

/** Cannot be pressed again while its action is under way. */
export function ActionButton({ action, disabled, ...rest }: Props): ReactNode {
  const [busy, setBusy] = useState(false)
  const start = (): void => {
    setBusy(true)
    void action().finally(() => setBusy(false))
  }
  return <button type="button" disabled={busy || disabled} onClick={start} {...rest} />
}
