import { CircleAlert, CircleCheck, X } from 'lucide-react'
import { useEffect, type ReactNode } from 'react'
import { Button } from '../../components/controls.tsx'
import { useValue } from '../../use-value.ts'
import { useShell } from '../state/hooks.ts'

const DISMISS_MS = 10_000

/** Shows the last action's result. A success disappears by itself, and a failure stays until the user closes it. */
export function NoticeBar(): ReactNode {
  const { notice } = useShell()
  const current = useValue(notice)
  useEffect(() => {
    const timer =
      current?.kind === 'done' ? setTimeout(() => notice.set(null), DISMISS_MS) : undefined
    return () => clearTimeout(timer)
  }, [notice, current])
  const isDone = current?.kind === 'done'
  function act(): unknown {
    notice.set(null)
    return current?.action?.onPress()
  }
  return (
    <output className="notices">
      {current && (
        <div className="card notice-bar">
          {isDone ? <CircleCheck className="good" /> : <CircleAlert className="bad" />}
          <p>{current.text}</p>
          {current.action && <Button onPress={act}>{current.action.label}</Button>}
          <Button icon={X} label="Close" onPress={() => notice.set(null)} />
        </div>
      )}
    </output>
  )
}
