/** The microphone button for dictating a note. Loaded on demand when the first note is written. */
import { LoaderCircle, Mic } from 'lucide-react'
import { useEffect, useState, type ReactNode } from 'react'
import { useUi, useValue } from '../components/context.ts'
import { Button, keepFocus } from '../components/controls.tsx'
import { createDictation } from './dictation.ts'
import { recordingMessages } from './messages.ts'

export function DictateButton(): ReactNode {
  const ui = useUi()
  const messages = recordingMessages(ui.preferences)
  const [dictation] = useState(() => createDictation(ui))
  const stage = useValue(dictation)
  useEffect(() => dictation.cancel, [dictation])
  if (stage === 'transcribing')
    return (
      <output className="transcribing" aria-label={messages.finishing}>
        <LoaderCircle className="spinning" />
      </output>
    )
  const isOn = stage === 'listening'
  return (
    <Button
      icon={Mic}
      label={isOn ? messages.dictating : messages.dictate}
      aria-pressed={isOn}
      onMouseDown={keepFocus}
      onPress={dictation.toggle}
    />
  )
}
