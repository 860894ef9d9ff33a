import type { ReactNode } from 'react'
import { Pressable, ScrollView, StyleSheet, Text, View } from 'react-native'
import { plural } from '../../../model/printing.ts'
import { useValue } from '../../use-value.ts'
import type { FeedbackSession, Stage } from '../session/feedback-session.ts'
import { ACCENT, Button, Line, Row, useColors } from './controls.tsx'
import { Connection, Notes } from './notes.tsx'
import { Composer, WalkthroughReview } from './composer.tsx'

const styles = StyleSheet.create({
  // Pinloop's panel is at the top of the screen, so that the keyboard does not cover it.
  sheet: {
    position: 'absolute',
    top: 56,
    left: 8,
    right: 8,
    maxHeight: '50%',
    borderRadius: 12,
    elevation: 8,
    shadowOpacity: 0.2,
    shadowRadius: 12,
  },
  content: { gap: 12, padding: 12 },
  launcher: {
    position: 'absolute',
    right: 16,
    bottom: 96,
    width: 48,
    height: 48,
    alignItems: 'center',
    justifyContent: 'center',
    borderRadius: 24,
    borderBottomLeftRadius: 4,
    backgroundColor: ACCENT,
  },
  sign: { color: '#fff', fontSize: 20 },
})

type Props = { session: FeedbackSession; isSubmitOnly: boolean }

function Content({ stage, ...props }: Props & { stage: Stage }): ReactNode {
  const { session } = props
  switch (stage.name) {
    case 'closed':
      return null
    case 'picking':
      return (
        <Row>
          <Line>Tap an element.</Line>
          <Button label="This screen" onPress={() => session.touch()} />
          <Button label="Notes" onPress={() => session.show('notes')} />
          <Button label="Cancel" onPress={() => session.show('closed')} />
        </Row>
      )
    case 'recording':
      return (
        <Row>
          <Line>{`Recording ${stage.hasSound ? 'speech and' : 'with no sound:'} ${plural(stage.markers, 'tap')}`}</Line>
          <Button label="Stop" isPrimary onPress={session.stop} />
        </Row>
      )
    case 'finishing':
      return <Line>Transcribing</Line>
    case 'writing':
      return <Composer {...props} stage={stage} />
    case 'reviewing':
      return <WalkthroughReview session={session} recording={stage.recording} />
    case 'notes':
      return <Notes {...props} />
    case 'connection':
      return <Connection session={session} />
  }
}

/** Shows Pinloop's floating button or its open panel. If a question awaits the user, the button opens the notes. */
export function Sheet({ hasButton, ...props }: Props & { hasButton: boolean }): ReactNode {
  const { session } = props
  const { stage, problem, mode } = useValue(session)
  const { annotations } = useValue(session.link)
  const waiting = annotations.filter(({ waitingOn }) => waitingOn === 'person').length
  const { surface } = useColors()
  if (stage.name === 'closed') {
    const press = (): void =>
      waiting > 0 || mode === 'narrated' ? session.show('notes') : void session.open()
    return (
      hasButton && (
        <Pressable
          accessibilityRole="button"
          accessibilityLabel="Pinloop"
          style={styles.launcher}
          onPress={press}
        >
          <Text style={styles.sign}>{waiting || '+'}</Text>
        </Pressable>
      )
    )
  }
  return (
    <View style={[styles.sheet, { backgroundColor: surface }]}>
      <ScrollView contentContainerStyle={styles.content} keyboardShouldPersistTaps="handled">
        {problem && <Line tone="bad">{problem}</Line>}
        <Content {...props} stage={stage} />
      </ScrollView>
    </View>
  )
}
