import { useState, type ReactNode } from 'react'
import { View } from 'react-native'
import { formatPosition } from '../../../model/format-position.ts'
import type { Recording } from '../../../model/recording/recording.ts'
import type { Target } from '../../../model/annotations/target.ts'
import { unsentProposals, type Corrections } from '../../recording/recording-client.ts'
import { loadAudioApi } from '../device/optional-packages.ts'
import type { FeedbackSession, Stage } from '../session/feedback-session.ts'
import { Button, Field, Line, Row } from './controls.tsx'

function Subject({ target }: { target: Target | undefined }): ReactNode {
  if (!target) return <Line isStrong>This screen</Line>
  const { componentPath, element, source } = target
  return (
    <>
      <Line isStrong>{[element.tagName, ...componentPath.slice(0, 3)].join(' › ')}</Line>
      {source && <Line tone="muted">{formatPosition(source).split('/').slice(-2).join('/')}</Line>}
    </>
  )
}

type ComposerProps = {
  session: FeedbackSession
  stage: Extract<Stage, { name: 'writing' }>
  isSubmitOnly: boolean
}

export function Composer({ session, stage, isSubmitOnly }: ComposerProps): ReactNode {
  const { subject, note, isDictating } = stage
  return (
    <>
      <Subject target={subject.targets[0]} />
      <Field
        label="What should change?"
        value={note}
        onChangeText={session.type}
        multiline
        // oxlint-disable-next-line jsx-a11y/no-autofocus
        autoFocus
      />
      <Row>
        <Button label="Save" isPrimary disabled={!note.trim()} onPress={session.save} />
        {!isSubmitOnly && loadAudioApi() && (
          <Button label={isDictating ? 'Stop dictating' : 'Dictate'} onPress={session.dictate} />
        )}
        <Button label="Cancel" onPress={() => session.show('closed')} />
      </Row>
    </>
  )
}

type ReviewProps = { session: FeedbackSession; recording: Recording }

export function WalkthroughReview({ session, recording }: ReviewProps): ReactNode {
  const [corrections, setCorrections] = useState<Corrections>({})
  const steps = unsentProposals(recording, corrections)
  const count = steps.filter(({ note }) => note.trim()).length
  return (
    <>
      <Line tone="muted">
        {recording.problem
          ? `${recording.problem} The sound and the taps are kept.`
          : 'Each note becomes an annotation. Empty ones are left out.'}
      </Line>
      {steps.map(({ key, note, marker }, index) => (
        <View key={key} style={{ gap: 4 }}>
          <Subject target={recording.markers.find(({ number }) => number === marker)?.targets[0]} />
          <Field
            label={`Note ${index + 1}`}
            value={note}
            multiline
            onChangeText={(text) =>
              setCorrections({ ...corrections, [key]: { note: text, marker } })
            }
          />
        </View>
      ))}
      <Row>
        <Button
          label={`Send ${count}`}
          isPrimary
          disabled={count === 0}
          onPress={() => session.sendRecording(recording, corrections)}
        />
        <Button label="Keep for later" onPress={() => session.show('closed')} />
      </Row>
    </>
  )
}
