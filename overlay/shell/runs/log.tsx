import { useState, type ReactNode } from 'react'
import { useResource } from '../state/hooks.ts'

type Props = { run: string; id: string }

export function LogText({ run, id }: Props): ReactNode {
  const { value, error } = useResource('GET /runs/:name/log', { name: run, id }, 'files')
  return (
    <div className="log" role="log" aria-label="The agent's log">
      <pre>{value ? value.log.trimEnd() || 'The agent has printed nothing.' : (error ?? '…')}</pre>
    </div>
  )
}

/** The agent's log in a collapsed section. The log is fetched only while the section is open. */
export function Log(props: Props): ReactNode {
  const [isOpen, setOpen] = useState(false)
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>The agent's log</summary>
      {isOpen && <LogText {...props} />}
    </details>
  )
}
