import { useState, type ReactNode } from 'react'
import {
  Pressable,
  StyleSheet,
  Text,
  TextInput,
  useColorScheme,
  View,
  type TextInputProps,
} from 'react-native'

export const ACCENT = '#5b4be1'

const LIGHT = {
  surface: '#fff',
  text: '#1b1b22',
  muted: '#5c5c68',
  wash: '#0000000d',
  bad: '#b92626',
}
const DARK: typeof LIGHT = {
  surface: '#202027',
  text: '#ededf2',
  muted: '#adadba',
  wash: '#ffffff14',
  bad: '#fca5a5',
}

export const useColors = (): typeof LIGHT => (useColorScheme() === 'dark' ? DARK : LIGHT)

const styles = StyleSheet.create({
  row: { flexDirection: 'row', flexWrap: 'wrap', alignItems: 'center', gap: 8 },
  button: { minHeight: 44, justifyContent: 'center', paddingHorizontal: 12, borderRadius: 8 },
  field: { minHeight: 44, maxHeight: 160, padding: 12, borderRadius: 8, fontSize: 16 },
})

export function Row({ children }: { children: ReactNode }): ReactNode {
  return <View style={styles.row}>{children}</View>
}

type LineProps = { tone?: 'text' | 'muted' | 'bad'; isStrong?: boolean; children: ReactNode }

export function Line({ tone = 'text', isStrong, children }: LineProps): ReactNode {
  return (
    <Text style={{ color: useColors()[tone], fontSize: 14, fontWeight: isStrong ? '600' : '400' }}>
      {children}
    </Text>
  )
}

type ButtonProps = {
  label: string
  isPrimary?: boolean
  disabled?: boolean
  onPress: () => unknown
}

/** If `onPress` returns a promise, the button is disabled until the promise settles. */
export function Button({ label, isPrimary, disabled, onPress }: ButtonProps): ReactNode {
  const { wash, text } = useColors()
  const [isBusy, setBusy] = useState(false)
  function press(): void {
    const result = onPress()
    if (!(result instanceof Promise)) return
    setBusy(true)
    void result.finally(() => setBusy(false))
  }
  const isOff = isBusy || disabled
  const look = { backgroundColor: isPrimary ? ACCENT : wash, opacity: isOff ? 0.5 : 1 }
  return (
    <Pressable
      accessibilityRole="button"
      disabled={isOff}
      onPress={press}
      style={[styles.button, look]}
    >
      <Text style={{ color: isPrimary ? '#fff' : text, fontWeight: '500' }}>{label}</Text>
    </Pressable>
  )
}

export function Field({ label, ...rest }: TextInputProps & { label: string }): ReactNode {
  const { wash, text, muted } = useColors()
  return (
    <TextInput
      accessibilityLabel={label}
      placeholder={label}
      placeholderTextColor={muted}
      style={[styles.field, { backgroundColor: wash, color: text }]}
      {...rest}
    />
  )
}
