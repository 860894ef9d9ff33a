import { useLayoutEffect, useMemo, useRef, useState, type ReactNode } from 'react'
import type { Annotation } from '../../../model/annotations/annotation.ts'
import { isClosed } from '../../../model/annotations/thread.ts'
import { Button, closesOnEscape } from '../../components/controls.tsx'
import { useSessionState } from '../../components/use-session-state.ts'
import { NoteField } from '../../components/note-field.tsx'
import { Conversation, StatusBadge } from '../inbox/thread.tsx'
import { useResource, useShell } from '../state/hooks.ts'
import { renderMarkdown } from './render-markdown.ts'
import {
  highlightRanges,
  findQuoteRange,
  readSelection,
  type TextSelection,
} from './text-ranges.ts'

const MAX_NOTES = 200

type Draft = Partial<TextSelection> & { note: string }

type NoteProps = { annotation: Annotation; isLost: boolean; onActivate: () => void }

function Note({ annotation, isLost, onActivate }: NoteProps): ReactNode {
  const { actions } = useShell()
  const action = isClosed(annotation) ? 'reopen' : 'resolve'
  const quote = annotation.file?.quote?.exact
  return (
    <article
      className="box"
      aria-label="Note"
      onPointerEnter={onActivate}
      onFocusCapture={onActivate}
    >
      <header>
        <StatusBadge annotation={annotation} />
        {isLost && (
          <span className="badge" data-badge="lost">
            Its text is gone
          </span>
        )}
        <span className="spacer" />
        <Button className="link" onPress={() => actions.bulk(action, { ids: [annotation.id] })}>
          {isClosed(annotation) ? 'Reopen' : 'Resolve'}
        </Button>
      </header>
      {quote && <blockquote>{quote}</blockquote>}
      <Conversation annotation={annotation} />
    </article>
  )
}

/** Shows a rendered document with its notes. Selecting text starts a note on that text. */
export function Reader({ path, text }: { path: string; text: string }): ReactNode {
  const { actions } = useShell()
  const page = useRef<HTMLDivElement>(null)
  const html = useMemo(() => ({ __html: renderMarkdown(text) }), [text])
  const [draft, setDraft] = useSessionState<Draft>(`shell:note:${path}`)
  const [lost, setLost] = useState('')
  const [activeId, setActiveId] = useState<string>()
  const query = { search: path, active: 'true', limit: MAX_NOTES } as const
  const { value } = useResource('GET /annotations', query)
  const notes = useMemo(
    () => value?.annotations.filter(({ file }) => file?.path === path) ?? [],
    [value, path],
  )
  const drafted = draft?.quote

  useLayoutEffect(() => {
    const root = page.current
    if (!root) return
    const ranges = new Map(
      notes.map(({ id, file }) => [id, file?.quote && findQuoteRange(root, file.quote)]),
    )
    highlightRanges('noted', [...ranges.values()])
    const chosen = drafted ? findQuoteRange(root, drafted) : ranges.get(activeId ?? '')
    highlightRanges('chosen', [chosen])
    setLost([...ranges].flatMap(([id, range]) => (range === null ? id : [])).join())
  }, [html, notes, drafted, activeId])

  // The note field gets focus only when the user starts typing, so that the selected text can still be copied.
  const [focusKey, setFocusKey] = useState<object | null>(null)
  useLayoutEffect(() => {
    function onSelected(): void {
      const selected = page.current && readSelection(page.current)
      if (selected) setDraft({ ...selected, note: draft?.note ?? '' })
    }
    function onKey(event: KeyboardEvent): void {
      const isTyping = event.key.length === 1 && !event.ctrlKey && !event.metaKey
      if (!draft || !isTyping || !page.current || !readSelection(page.current)) return
      event.stopImmediatePropagation()
      page.current.parentElement?.querySelector('textarea')?.focus()
    }
    const listening = new AbortController()
    const { signal } = listening
    for (const type of ['pointerup', 'keyup'])
      document.addEventListener(type, onSelected, { signal })
    addEventListener('keydown', onKey, { signal, capture: true })
    return () => listening.abort()
  })

  function annotateWholeDocument(): void {
    setDraft({ note: '' })
    setFocusKey({})
  }
  function close(): void {
    getSelection()?.removeAllRanges()
    setDraft(null)
    setFocusKey(null)
  }
  async function save({ note, line = null, quote }: Draft): Promise<void> {
    if (await actions.annotate(note, { path, line, quote })) close()
  }

  return (
    <div className="reader">
      <div ref={page} className="document" dangerouslySetInnerHTML={html} />
      <aside aria-label="Notes on this document">
        {draft ? (
          <div className="box drafting" {...closesOnEscape(close)}>
            <header>
              <h3>New note</h3>
              <span className="spacer" />
              <Button className="link" onPress={close}>
                Cancel
              </Button>
            </header>
            {drafted && <blockquote>{drafted.exact}</blockquote>}
            <NoteField
              label="Note"
              placeholder="What should change?"
              sendLabel="Save"
              focusKey={focusKey}
              value={draft.note}
              onChange={(note) => setDraft({ ...draft, note })}
              onSend={() => save(draft)}
            />
          </div>
        ) : (
          <p className="muted">
            Select text to annotate it, or{' '}
            <Button className="link" onPress={annotateWholeDocument}>
              write a note on all of it
            </Button>
            .
          </p>
        )}
        {notes.map((it) => (
          <Note
            key={it.id}
            annotation={it}
            isLost={lost.split(',').includes(it.id)}
            onActivate={() => setActiveId(it.id)}
          />
        ))}
      </aside>
    </div>
  )
}
