import { useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react'
import { toPatch } from '../../../model/files/patch.ts'
import { withFormatOf } from '../../../model/files/text-file.ts'
import { Button } from '../../components/controls.tsx'
import { Diff } from '../diff/diff.tsx'
import { useShell } from '../state/hooks.ts'

/** An unsaved edit to a document. `base` is the text that the user started from, or null for a new document. */
export type Draft = { text: string; base: string | null }

type Props = {
  path: string
  draft: Draft
  onDisk: string | undefined
  onChange: (draft: Draft | null) => void
}

export function Editor({ path, draft, onDisk, onChange }: Props): ReactNode {
  const { actions } = useShell()
  const field = useRef<HTMLTextAreaElement>(null)
  const [wasRefused, setRefused] = useState(false)
  const { text, base } = draft
  useEffect(() => field.current?.focus(), [])

  async function save(from: string | null): Promise<void> {
    if (await actions.saveDocument(path, text, from)) onChange(null)
    else setRefused(true)
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (!(event.ctrlKey || event.metaKey) || !/^(s|Enter)$/.test(event.key)) return
    event.preventDefault()
    void save(base)
  }
  const theirs = onDisk !== undefined && onDisk !== base ? onDisk : undefined
  const patchTo = (after: string): string =>
    toPatch({ path, before: withFormatOf(null, base ?? ''), after: withFormatOf(null, after) })

  return (
    <div className="editor">
      {theirs !== undefined && (
        <div className="box">
          <header>
            <p>
              <strong>This file has changed on disk.</strong>{' '}
              {wasRefused
                ? 'Both of you changed the same lines. Work its change into your text.'
                : 'Saving keeps that change too.'}
            </p>
            <span className="spacer" />
            {wasRefused && <Button onPress={() => save(theirs)}>My text has it now: save</Button>}
          </header>
          <Diff isNamed={false} patch={patchTo(theirs)} />
        </div>
      )}
      <textarea
        ref={field}
        aria-label={`The text of ${path}`}
        value={text}
        onChange={(event) => onChange({ base, text: event.currentTarget.value })}
        onKeyDown={onKeyDown}
      />
      <footer>
        <span className="muted">
          Saving makes a direct edit, which the next run carries downstream.
        </span>
        <span className="spacer" />
        <Button onPress={() => onChange(null)}>Cancel</Button>
        <Button className="primary" onPress={() => save(base)}>
          Save
        </Button>
      </footer>
    </div>
  )
}
