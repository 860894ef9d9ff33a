/** Support mode: a simple report form for the public, who see no source positions and nobody else's notes. */
import { MessageCircleWarning, MessagesSquare } from 'lucide-react'
import { useRef, type CSSProperties, type ReactNode } from 'react'
import { writeStorage } from '../storage/write-storage.ts'
import { useUi, useValue } from '../components/context.ts'
import { boxStyle, Button, ButtonBar } from '../components/controls.tsx'
import { FloatingCard, CardHeader } from '../components/cards.tsx'
import { NoteField, onPastedImage } from '../components/note-field.tsx'
import { Picture } from '../components/picture.tsx'
import { ownIdentity } from '../sync/team-access.ts'
import { readIdentity, IdentityFields } from './identity-form.tsx'
import { Reports } from './reports.tsx'
import { useWidgetMessages } from './messages.ts'

const DOCK = { '--right': '16px', '--bottom': '16px' } as CSSProperties

function ReportForm({ note }: { note: string }): ReactNode {
  const { t, picker, highlights, picture, actions, options, notes, toast } = useUi()
  const messages = useWidgetMessages()
  const image = useValue(picture)
  const identityForm = useRef<HTMLFormElement>(null)

  async function send(): Promise<void> {
    if (identityForm.current?.reportValidity() === false) return
    if (identityForm.current)
      writeStorage('localStorage', 'identity', readIdentity(identityForm.current))
    if (!(await actions.save())) return
    picker.stop()
    if (notes.outbox.queued.get().length === 0) toast({ kind: 'success', title: messages.thanks })
  }

  return (
    <FloatingCard
      label={messages.report}
      box={useValue(highlights).outlines[0]}
      onPaste={onPastedImage(actions.setPicture)}
    >
      <CardHeader title={messages.report} closeLabel={t('cancel')} onClose={picker.back}>
        {image && <Picture image={image} onChange={actions.setPicture} />}
      </CardHeader>
      <NoteField
        label={t('note')}
        placeholder={messages.placeholder}
        sendLabel={messages.sendReport}
        value={note}
        onChange={(text) => picker.edit({ note: text })}
        onSend={send}
      />
      {!ownIdentity(options()) && (
        <form
          ref={identityForm}
          className="who"
          onSubmit={(event) => [event.preventDefault(), note.trim() && send()]}
        >
          <IdentityFields messages={messages} />
          <p className="muted">{messages.anonymous}</p>
          <input type="submit" hidden />
        </form>
      )}
    </FloatingCard>
  )
}

function Outlines(): ReactNode {
  return useValue(useUi().highlights).outlines.map((box, index) => (
    <div key={index} className="highlight" style={boxStyle(box)} />
  ))
}

export function Support(): ReactNode {
  const { picker, preferences, view, toggle } = useUi()
  const messages = useWidgetMessages()
  const state = useValue(picker)
  const { panel } = useValue(view)
  const { toolbar, composer } = preferences.get()
  return (
    <>
      <Outlines />
      {toolbar && (
        <div className="dock" style={DOCK}>
          <ButtonBar className="toolbar support" label="Pinloop">
            <Button
              icon={MessageCircleWarning}
              aria-pressed={state.name !== 'idle'}
              onPress={toggle}
            >
              {messages.report}
            </Button>
            <Button
              icon={MessagesSquare}
              label={messages.yours}
              aria-expanded={Boolean(panel)}
              onPress={() => [picker.stop(), view.set(panel ? {} : { panel: 'list' })]}
            />
          </ButtonBar>
          <div className="drawer">
            {state.name === 'picking' && (
              <>
                <output className="hint">{messages.hint}</output>
                <div className="toolbar">
                  <Button onPress={() => picker.write({ elements: [] })}>
                    {messages.wholePage}
                  </Button>
                </div>
              </>
            )}
            {panel && <Reports />}
          </div>
        </div>
      )}
      {composer && state.name === 'writing' && <ReportForm note={state.draft.note} />}
    </>
  )
}
