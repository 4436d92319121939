maxInvalid: 1
fields:
  name: { prep: trim, validate: required }
  email: { prep: "trim,lowercase", validate: "required,email" }
  age: { type: int }
