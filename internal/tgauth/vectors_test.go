package tgauth_test

import "time"

// The hashes were computed with `openssl dgst -sha256 -mac HMAC`, not by this package.
const (
	token = "7000000001:vector-token"

	initDataHash = "f5415827d32e9a6308f395d7d3cafd41acaf906978cd6cc320be3df363278497"
	initData     = "user=%7B%22id%22%3A4503599627370495%2C%22first_name%22%3A%22G%CA%BBayrat%20%2B%25%26%22%2C%22last_name%22%3A%22A%5C%2FB%22%2C%22username%22%3A%22gayrat%22%2C%22language_code%22%3A%22uz%22%2C%22allows_write_to_pm%22%3Atrue%7D&start_param=course-7&auth_date=1800000000&signature=c2ln&hash=" + initDataHash

	quotedInitData     = "user=%7B%22id%22%3A%2277%22%2C%22first_name%22%3A%22Ali%22%2C%22allows_write_to_pm%22%3A%22true%22%7D&auth_date=1800000000&hash=9e9c504a5cd21258a9fc221f2f9eae888c6df55c806fca92a6196960b6c1131a"
	undatedInitData    = "user=%7B%22id%22%3A%2277%22%2C%22first_name%22%3A%22Ali%22%2C%22allows_write_to_pm%22%3A%22true%22%7D&hash=a10d43a7671041556533b1649b92bbd6950c6a1ed447649f7d387cfb30cc8268"
	emptyTokenInitData = "user=%7B%22id%22%3A%2277%22%2C%22first_name%22%3A%22Ali%22%2C%22allows_write_to_pm%22%3A%22true%22%7D&auth_date=1800000000&hash=b50319d9bfa77a81f6dcd6697aad6faa2be3acd99db93802741c2739f9a0395a"
	contact            = "contact=%7B%22user_id%22%3A77%2C%22phone_number%22%3A%22998901234567%22%2C%22first_name%22%3A%22Ali%22%7D&auth_date=1800000000&hash=ebb3caeb96fbbf49ba3cbb4af816e570bb3599dc441e3fe9b186d15d68caf6bb"

	widgetJSON = `{"id":9007199254740993,"first_name":"Олим","last_name":null,"username":"olim","auth_date":1800000000,
		"hash":"ba99fb7731b3e9f7bcbd17f7b9d8d544655ae31d90618330321ce836158a2565","device":{"screen":"390x844"},"restore":true}`
)

var signedAt = time.Unix(1800000000, 0).UTC()
