import { useState, type ReactNode } from 'react'
import { View } from 'react-native'
import type { Annotation } from '../../../model/annotations/annotation.ts'
import { displayStatusOf } from '../../../model/annotations/thread.ts'
import { EN } from '../../messages/en.ts'
import { isQueued } from '../../sync/outbox.ts'
import { useValue } from '../../use-value.ts'
import type { FeedbackSession } from '../session/feedback-session.ts'
import { Button, Field, Line, Row } from './controls.tsx'

const MAX_NOTES = 30
const MODES = { live: 'Live', batch: 'Batch', narrated: 'Narrated' } as const

type Props = { session: FeedbackSession; isSubmitOnly: boolean }

type ThreadProps = { session: FeedbackSession; annotation: Annotation }

function Thread({ session: { link, attempt }, annotation }: ThreadProps): ReactNode {
  const [body, setBody] = useState('')
  const { id, note, messages, targets } = annotation
  const status = EN[isQueued(annotation) ? 'queued' : displayStatusOf(annotation)]
  const reply = (): Promise<void> =>
    attempt(() => link.act(id, { verb: 'reply', body }).then(() => setBody('')))
  return (
    <View style={{ gap: 4 }}>
      <Line isStrong>{note}</Line>
      <Line tone="muted">{[status, targets[0]?.componentPath[0]].filter(Boolean).join(' · ')}</Line>
      {messages.map((it, index) => (
        <Line key={index}>{`${it.author.name}: ${it.body}`}</Line>
      ))}
      {(messages.length > 0 || annotation.waitingOn === 'person') && (
        <Field label="Reply" value={body} onChangeText={setBody} />
      )}
      {body.trim() !== '' && (
        <Row>
          <Button label="Send reply" isPrimary onPress={reply} />
        </Row>
      )}
    </View>
  )
}

export function Notes({ session, isSubmitOnly }: Props): ReactNode {
  const { link } = session
  const { mode } = useValue(session)
  const { annotations, connection, problem, live } = useValue(link)
  const all = [...annotations, ...useValue(link.outbox.queued)]
  const held = annotations.filter((it) => it.held).length
  const newest = all.slice(-MAX_NOTES).reverse()
  const modes = (['live', 'batch', 'narrated'] as const).filter(
    (it) => it !== 'narrated' || !isSubmitOnly,
  )
  const sendHeld = () =>
    session.attempt(() => link.client.call('POST /send', {}).then(link.refresh))
  return (
    <>
      <Row>
        <Button
          label={mode === 'narrated' ? 'Record' : 'New note'}
          isPrimary
          onPress={session.open}
        />
        {held > 0 && <Button label={`Send ${held}`} isPrimary onPress={sendHeld} />}
        <Button
          label={connection === 'offline' ? 'Offline' : 'Connection'}
          onPress={() => session.show('connection')}
        />
        <Button label="Close" onPress={() => session.show('closed')} />
      </Row>
      <Row>
        {modes.map((it) => (
          <Button
            key={it}
            label={MODES[it]}
            isPrimary={it === mode}
            onPress={() => session.setMode(it)}
          />
        ))}
      </Row>
      {connection === 'live' && problem && <Line tone="bad">{problem}</Line>}
      {Boolean(live?.listening) && <Line tone="muted">An agent is listening.</Line>}
      {live?.remark && <Line>{`Agent: ${live.remark.text}`}</Line>}
      {all.length === 0 && <Line tone="muted">No notes yet.</Line>}
      {newest.map((it) => (
        <Thread key={it.id} session={session} annotation={it} />
      ))}
    </>
  )
}

export function Connection({ session: { link, show } }: Pick<Props, 'session'>): ReactNode {
  const { connection, address, problem, scope } = useValue(link)
  const [text, setText] = useState('')
  const status = {
    searching: 'Looking for a server.',
    live: `Connected to ${address}, with the ${scope} scope.`,
    offline: problem,
  }[connection]
  return (
    <>
      <Line tone={connection === 'offline' ? 'bad' : 'text'}>{status}</Line>
      {__DEV__ && (
        <>
          <Line tone="muted">
            In the project, run "pinloop serve --host 0.0.0.0", and paste the pairing link that it
            prints.
          </Line>
          <Field
            label="Address or pairing link"
            value={text}
            onChangeText={setText}
            autoCapitalize="none"
            autoCorrect={false}
            keyboardType="url"
          />
        </>
      )}
      <Row>
        <Button
          label="Connect"
          isPrimary
          onPress={() => (text.trim() ? link.connect(text) : link.refresh())}
        />
        <Button label="Back" onPress={() => show('notes')} />
      </Row>
    </>
  )
}
