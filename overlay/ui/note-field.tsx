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

/** Safari ends a composition before its Enter arrives, and marks that key with the code 229. */
export function isSendKey({ key, shiftKey, nativeEvent }: KeyboardEvent): boolean {
  return (
    key === 'Enter' &&
    !shiftKey &&
    !nativeEvent.isComposing &&
    Reflect.get(nativeEvent, 'keyCode') !== 229
  )
}

/** For `onPaste`: hands a pasted image over, and leaves text to the field. */
export function onPastedImage(take: (image: Blob) => unknown): (event: ClipboardEvent) => void {
  return (event) => {
    const image = [...event.clipboardData.files].find(({ type }) => type.startsWith('image/'))
    if (!image) return
    event.preventDefault()
    take(image)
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
  /** The field takes the focus whenever this changes, unless it is null. */
  focusKey?: unknown
}

/** Enter sends, and Shift+Enter starts a new line. */
export function NoteField({
  label,
  placeholder,
  sendLabel,
  value,
  onChange,
  onSend,
  mayBeEmpty,
  focusKey,
}: Props): ReactNode {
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
