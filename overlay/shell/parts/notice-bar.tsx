import { CircleAlert, CircleCheck, X } from 'lucide-react'
import { useEffect, type ReactNode } from 'react'
import { useValue } from '../../ui/context.ts'
import { Button } from '../../ui/controls.tsx'
import { useShell } from '../state/hooks.ts'

const SHOWN_MS = 10_000

/**
 * Shows the result of the last action. A success disappears by itself, and a failure stays until the user closes
 * it.
 */
export function NoticeBar(): ReactNode {
  const { notice } = useShell()
  const shown = useValue(notice)
  useEffect(() => {
    const timer = shown?.kind === 'done' ? setTimeout(() => notice.set(null), SHOWN_MS) : undefined
    return () => clearTimeout(timer)
  }, [notice, shown])
  function act(): unknown {
    notice.set(null)
    return shown?.action?.onPress()
  }
  return (
    <output className="notices">
      {shown && (
        <div className="card notice-bar">
          {shown.kind === 'done' ? (
            <CircleCheck className="good" />
          ) : (
            <CircleAlert className="bad" />
          )}
          <p>{shown.text}</p>
          {shown.action && <Button onPress={act}>{shown.action.label}</Button>}
          <Button icon={X} label="Close" onPress={() => notice.set(null)} />
        </div>
      )}
    </output>
  )
}
