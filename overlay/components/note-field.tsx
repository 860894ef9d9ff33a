import { ArrowUp } from 'lucide-react'
import {
  useLayoutEffect,
  useRef,
  useState,
  type ClipboardEvent,
  type KeyboardEvent,
  type ReactNode,
} from 'react'
import { Button } from './controls.tsx'
import { useSessionState } from './use-session-state.ts'

/**
 * Whether a key press is an Enter that should send the note. An Enter that confirms an IME composition is not:
 * Safari ends the composition before that key event, and marks it only with key code 229.
 */
export function isSendKey({ key, shiftKey, nativeEvent }: KeyboardEvent): boolean {
  const confirmsComposition = nativeEvent.isComposing || Reflect.get(nativeEvent, 'keyCode') === 229
  return key === 'Enter' && !shiftKey && !confirmsComposition
}

/** Returns an `onPaste` handler that passes a pasted image to the callback, and lets text paste normally. */
export function onPastedImage(onImage: (image: Blob) => unknown): (event: ClipboardEvent) => void {
  return (event) => {
    const image = [...event.clipboardData.files].find(({ type }) => type.startsWith('image/'))
    if (!image) return
    event.preventDefault()
    onImage(image)
  }
}

type Props = {
  label: string
  placeholder?: string
  sendLabel: string
  value: string
  onChange: (value: string) => void
  onSend: () => Promise<unknown>
  mayBeEmpty?: boolean
  /** The note's text field gets focus on mount and whenever this prop changes, unless the prop is null. */
  focusKey?: unknown
}

/** A text area for a note or a reply. Enter sends, and Shift+Enter starts a new line. */
export function NoteField(props: Props): ReactNode {
  const { label, placeholder, sendLabel, value, onChange, onSend, mayBeEmpty, focusKey } = props
  const field = useRef<HTMLTextAreaElement>(null)
  const [sending, setSending] = useState(false)
  useLayoutEffect(() => {
    if (focusKey === null) return
    field.current?.focus({ preventScroll: true })
    field.current?.setSelectionRange(field.current.value.length, field.current.value.length)
  }, [focusKey])

  function send(): void {
    if (sending || !(mayBeEmpty || field.current?.value.trim())) return
    setSending(true)
    void onSend().finally(() => setSending(false))
  }

  return (
    <div className="note-field">
      <textarea
        ref={field}
        rows={1}
        aria-label={label}
        placeholder={placeholder}
        value={value}
        readOnly={sending}
        onInput={(event) => onChange(event.currentTarget.value)}
        onKeyDown={(event) => {
          if (!isSendKey(event)) return
          event.preventDefault()
          send()
        }}
      />
      <Button
        className="send"
        icon={ArrowUp}
        label={sendLabel}
        disabled={!mayBeEmpty && !value.trim()}
        onPress={send}
      />
    </div>
  )
}

type ReplyProps = Pick<Props, 'label' | 'sendLabel' | 'focusKey'> & {
  id: string
  /** Sends the user's reply to an annotation. Resolves to a truthy value if it was sent. */
  onReply: (id: string, body: string) => Promise<unknown>
}

/** A field for a reply to an annotation. Its text survives a reload, and it takes focus only if given a `focusKey`. */
export function ReplyField({ id, onReply, focusKey = null, ...labels }: ReplyProps): ReactNode {
  const [reply, setReply] = useSessionState(`reply:${id}`)
  return (
    <NoteField
      {...labels}
      placeholder={labels.label}
      value={reply ?? ''}
      focusKey={focusKey}
      onChange={setReply}
      onSend={async () => (await onReply(id, reply ?? '')) && setReply(null)}
    />
  )
}
