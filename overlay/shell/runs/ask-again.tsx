import type { ReactNode } from 'react'
import { closesOnEscape } from '../../components/controls.tsx'
import { useSessionState } from '../../components/use-session-state.ts'
import { NoteField } from '../../components/note-field.tsx'
import { useShell } from '../state/hooks.ts'

type Props = { run: string; ids: string[]; onClose: () => void }

/** A field that sends a reply to some of a run's items, and then continues the run. */
export function AskAgain({ run, ids, onClose }: Props): ReactNode {
  const { actions } = useShell()
  const [text, setText] = useSessionState(`shell:again:${run}:${ids.length > 1 ? '' : ids[0]}`)
  async function send(): Promise<void> {
    if (!(await actions.askAgain(run, ids, text ?? ''))) return
    setText(null)
    onClose()
  }
  return (
    <div {...closesOnEscape(onClose)}>
      <NoteField
        label="Ask again"
        placeholder="What should be different?"
        sendLabel="Send and run"
        value={text ?? ''}
        onChange={setText}
        onSend={send}
      />
    </div>
  )
}
