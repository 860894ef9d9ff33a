import { ArrowUp } from 'lucide-react'
import { useLayoutEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react'

type Props = {
  label: string
  placeholder: string
  sendLabel: string
  /** Answers whether the text was taken. If not, it stays in the field. */
  onSend: (text: string) => Promise<boolean>
}

/** Has the focus from the start. Enter sends, and Shift+Enter starts a new line. */
export function NoteField({ label, placeholder, sendLabel, onSend }: Props): ReactNode {
  const field = useRef<HTMLTextAreaElement>(null)
  const [isEmpty, setEmpty] = useState(true)
  const [sending, setSending] = useState(false)
  useLayoutEffect(() => field.current?.focus({ preventScroll: true }), [])

  async function send(): Promise<void> {
    const input = field.current
    if (!input?.value.trim() || sending) return
    setSending(true)
    if (await onSend(input.value)) input.value = ''
    setEmpty(input.value === '')
    setSending(false)
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return
    event.preventDefault()
    void send()
  }

  return (
    <div className="note-field">
      <textarea
        ref={field}
        rows={1}
        aria-label={label}
        placeholder={placeholder}
        readOnly={sending}
        onInput={(event) => setEmpty(!event.currentTarget.value.trim())}
        onKeyDown={onKeyDown}
      />
      <button
        type="button"
        className="send"
        aria-label={sendLabel}
        disabled={isEmpty || sending}
        onClick={() => void send()}
      >
        <ArrowUp />
      </button>
    </div>
  )
}
